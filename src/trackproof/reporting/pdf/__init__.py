"""Sets any document as PDF/A-3b."""
