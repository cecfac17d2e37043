"""Results as text and as HTML. A result imports this only when it is shown."""
