format: 1
title: Check of signal spacing and headway
standard: sds02
subject: design
