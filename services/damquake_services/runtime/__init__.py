"""What all services share: serving, settings, health, credentials, logs and JetStream."""
