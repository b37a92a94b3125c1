"""A package, so that one browser can serve these tests and no others."""
