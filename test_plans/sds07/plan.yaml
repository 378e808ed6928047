format: 1
title: Single line section tests of an interlocking
standard: sds07
subject: interlocking
