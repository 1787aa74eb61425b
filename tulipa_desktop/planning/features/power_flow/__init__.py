"""DC power flow, in which lines share the flow by their reactances."""
