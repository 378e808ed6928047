format: 1
title: Approach locking tests of an interlocking
standard: sds11
subject: interlocking
