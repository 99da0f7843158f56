"""Every option, declared once in `options.py`; settings files and their overrides."""
