from trackproof.safe_text import printable as printable
