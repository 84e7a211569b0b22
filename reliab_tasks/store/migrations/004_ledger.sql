-- Format 4. Its new tables and columns come from their declarations.

SELECT 4;
