"""The `.tulipa` project and the recovery journal."""
