"""What cells and headings say, which every stage needs to know."""
