"""An inertia as it is pasted from elsewhere: as rows, as named terms or a CAD report, or as XML.

Every number, operator and key in the text is either understood or the cause of a refusal. Nothing is ever run.
"""
