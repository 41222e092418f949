# A public collection, which `cats fetch` downloads and lists.
_target_: pipeline.instances.public.read_collection
collection: null
classes: null  # one or a list; all by default
files: null  # a name or a glob, or a list of those
every: 1  # 4 takes every fourth instance of each file
each: null  # at most so many instances of each file
