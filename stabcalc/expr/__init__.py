"""Expression graphs: building them by tracing Python, differentiating them and evaluating them."""
