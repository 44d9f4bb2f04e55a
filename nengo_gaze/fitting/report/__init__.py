"""A fit's figures, and the page that presents them."""
