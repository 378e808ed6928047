format: 1
title: Check of time releases
standard: sds09
subject: design
