"""The problem and its answer: the ring, the instance, the cost, the rules and the plan."""
