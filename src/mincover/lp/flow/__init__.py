"""Line and tree cover with equal supplies, as a min-cost flow. `network.flow` is the way in."""
