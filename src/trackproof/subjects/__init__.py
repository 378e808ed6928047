"""What is tested: a package for each subject, beside the files that all subjects share."""
