"""What an eye tracker or a button measures: gaze, saccades, looks and responses.

Nothing here knows a model.
"""
