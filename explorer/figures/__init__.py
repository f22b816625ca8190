"""Figures, canvas data and exports. No Streamlit."""
