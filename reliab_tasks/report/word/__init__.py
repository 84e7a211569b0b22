"""A page as a Word document. The page is the one account of the content: this only gives it another form."""
