"""Type approval: certificates, their withdrawal, and delivered batches beside the type."""
