"""Pumps that follow no curve: they form `trains`, each has its `goals`, and `drive` finds the heads that meet them."""
