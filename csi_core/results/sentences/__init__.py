"""The paragraphs of the verdict, in short sentences that can be read aloud."""
