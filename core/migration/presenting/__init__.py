"""What Migration lays out: its sentences, values, tables and figures."""
