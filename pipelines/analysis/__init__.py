"""`analyse`: from a joint to local stress, rotation and fatigue life at constant amplitude."""
