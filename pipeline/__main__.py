"""`python -m pipeline +experiment=NAME [key=value ...]`"""

import sys

from pipeline.errors import exit_code


def main() -> int:
    # Imported here, so that Ctrl-C during these seconds gives no traceback.
    from pipeline.config.build import build_settings
    from pipeline.config.compose import compose_jobs
    from pipeline.run import run_experiments

    return run_experiments(build_settings(compose_jobs(sys.argv[1:])))


if __name__ == "__main__":
    sys.exit(exit_code(main))
