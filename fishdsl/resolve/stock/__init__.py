"""The stock, its fishery, its starting numbers and its dynamics."""
