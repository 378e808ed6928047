"""What may join a run between its end and its signing: corrections, findings and photographs.

Each change is added to the journal, and results.json is made again. A draft report is deleted,
since it no longer matches. A signed run is refused.
"""
