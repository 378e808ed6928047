"""The archive: a folder of BagIt packs, a register that chains them, and an index."""
