"""What stations and the hub both speak: tag ids, topics, messages and the MQTT client."""
