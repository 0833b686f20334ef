"""Why an instance under rules has no plan, and the least changes that give it one."""
