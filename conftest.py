import os

os.environ["PAPERLIB_PROGRESS"] = "0"  # nbval would compare the bars
os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
os.environ.pop("PAPERLIB_SCHEDULER", None)
