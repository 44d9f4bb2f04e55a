"""The agent that looks around a scene of numbered items."""
