"""The forces in a linkage of rigid links, with or without the parts that it is made of."""
