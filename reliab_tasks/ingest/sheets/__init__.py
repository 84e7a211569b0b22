"""A sheet's layout, what each column may be, and what became of each cell. Readers and drafts both ask here."""
