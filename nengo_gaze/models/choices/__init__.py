"""What models of a choice between two items share: columns, analyses, figures and fits."""
