"""The app's Plotly charts, and the words that go with them."""
