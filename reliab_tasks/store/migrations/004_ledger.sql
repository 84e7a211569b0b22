-- Format 4. Its new tables and columns come from their declarations.

-- What each recipient of messages knows. It belongs to no run, and so outlasts pruning.
CREATE TABLE told (recipient TEXT, structure_id TEXT, category TEXT, in_use BOOLEAN);
