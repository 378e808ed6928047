format: 1
title: Type tests of a high voltage impulse track circuit
standard: sps20
subject: track-circuit
enquiry: default
rehearse: true
