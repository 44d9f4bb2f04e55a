"""Three-dimensional gaze shifts of the eye and head. Daemi (2016), chapter 4."""
