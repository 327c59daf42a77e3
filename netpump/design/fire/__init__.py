"""Fire flows. There are two studies: `hydrants` flows each hydrant, and `duty` finds what the worst fire needs.

Both start from a `setup`, which names the outlets to flow. `flow_model` solves the network with any group of them open,
`trials` judges each solution, and `groups` searches for the worst. `results` has the records that they return.
"""
