"""OpenQuake jobs, translated into studies."""
