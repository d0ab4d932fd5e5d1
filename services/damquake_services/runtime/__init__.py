"""What all services share: the wire, serving, settings, health, security, logs and JetStream."""
