"""The automatic rig: a ladder of chokes and resistors, switched by contactors."""
