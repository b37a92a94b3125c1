"""Judging lists made elsewhere: the split goes out as files, and lists come back."""
