"""What other libraries' objects say beside their numbers: dimensions, times, units and groups.

None of those libraries is imported here: whoever holds such an object has imported its module.
"""
