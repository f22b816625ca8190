"""Turns hierarchies and reports into what users see: sentences, tables, pictures and files. It uses no Streamlit."""
