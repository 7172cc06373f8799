"""Makes one wiki's tables of all that its files hold."""
