"""The dashboard: its app, server, jobs and shared parts."""
