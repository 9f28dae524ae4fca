"""The tests run as the command does, whose workers each have one core."""

from pipeline.tuning import tune_process

tune_process()
