"""The course: one source for each lesson, and the parts that they share."""
