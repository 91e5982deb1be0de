from lims import migrations

# The real migrations, and those in this folder.
__path__ = [*migrations.__path__, *__path__]
