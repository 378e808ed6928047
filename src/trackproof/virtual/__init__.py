"""Simulated instruments, track and equipment, behind loopback sockets."""
