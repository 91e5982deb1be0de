"""The daily mail: what it says to each person, and how it is sent."""
