"""Reading people's choices and looks from a table that is already open."""
