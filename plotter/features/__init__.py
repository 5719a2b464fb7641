"""What a machinist sees in a mesh: flats, cylinders, the holes that they make, and fillets."""
