"""Django's settings, taken from the environment. docs/running.md lists the variables."""

import os
from pathlib import Path
from urllib.parse import unquote, urlsplit

import dj_database_url
import django_stubs_ext
from django.core.exceptions import ImproperlyConfigured
from django.core.files import File
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy

from lims import plugins
from lims.security.hosts import ascii_host, ascii_url
from lims.storage import data_folder

# Lets annotations such as ModelForm[User] be evaluated at run time.
django_stubs_ext.monkeypatch(extra_classes=[File])

PACKAGE = Path(__file__).resolve().parent
# A wheel has the resources inside the package; a checkout has them beside it.
RESOURCES = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent
DATA_FOLDER = data_folder.path()

DEBUG = os.environ.get("RESSORA_DEBUG") == "1"
# Lazy, so that commands which need no laboratory write nothing to disk.
SECRET_KEY = lazy(data_folder.secret, str)("secret_key")

SITE_URL = ascii_url(os.environ.get("RESSORA_URL", "").rstrip("/"))
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += map(
    ascii_host, os.environ.get("RESSORA_ALLOWED_HOSTS", "").replace(",", " ").split()
)
# `serve` sets it when it listens on every interface.
ALLOW_OWN_ADDRESSES = False
if SITE_URL:
    ALLOWED_HOSTS.append(urlsplit(SITE_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [SITE_URL]
if SITE_URL.startswith("https:"):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    # These bind other sites of the domain too, for a year, so only its owner may ask for them.
    SECURE_HSTS_PRELOAD = os.environ.get("RESSORA_HSTS") == "preload"
    SECURE_HSTS_INCLUDE_SUBDOMAINS = os.environ.get("RESSORA_HSTS") in ("subdomains", "preload")
    SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]
CSRF_FAILURE_VIEW = "lims.views.site.stale_form"
TIME_STAMP_URL = os.environ.get("RESSORA_TIME_STAMP_URL", "")
TIME_STAMP_TRUST = os.environ.get("RESSORA_TIME_STAMP_TRUST", "")

SMTP_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
smtp = urlsplit(os.environ.get("RESSORA_SMTP_URL") or "smtp:")
if smtp.scheme not in SMTP_PORTS:
    raise ImproperlyConfigured("RESSORA_SMTP_URL must start with smtp, smtp+starttls or smtps.")
EMAIL_HOST, EMAIL_PORT = smtp.hostname or "", smtp.port or SMTP_PORTS[smtp.scheme]
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = unquote(smtp.username or ""), unquote(smtp.password or "")
EMAIL_USE_TLS, EMAIL_USE_SSL = smtp.scheme == "smtp+starttls", smtp.scheme == "smtps"
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = os.environ.get("RESSORA_MAIL_FROM") or f"ressora@{EMAIL_HOST}"

INSTALLED_APPS = [
    "lims",
    "calculations",
    "equipment",
    "specimens",
    "inspections",
    "campaigns",
    "protocols",
    "overview",
    "demo",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]

MIDDLEWARE = [
    "lims.middleware.security.known_hosts_only",
    "django.middleware.security.SecurityMiddleware",
    "lims.middleware.security.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "lims.middleware.BusyMiddleware",
    "lims.middleware.LaboratoryMiddleware",
    "lims.middleware.security.idle_sign_out",
    "lims.middleware.SignInMiddleware",
]

ROOT_URLCONF = "lims.urls"
WSGI_APPLICATION = "lims.wsgi.application"

FORM_RENDERER = "lims.forms.rendering.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [
            RESOURCES / "templates",
            PACKAGE.parent / "calculations" / "standards",
            *plugins.folders("templates"),
        ],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "lims.templatetags.lims",
                "calculations.templatetags.calculations",
                "campaigns.templatetags.campaigns",
                "protocols.templatetags.protocols",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
FILTERS_EMPTY_CHOICE_LABEL = gettext_lazy("All")
DJANGO_TABLES2_TEMPLATE = "lims/table.html"

# How long a change waits for the others before it is refused as "busy".
WRITER_TIMEOUT_S = 20
if database_url := os.environ.get("DATABASE_URL"):
    DATABASES = {"default": dj_database_url.parse(database_url, conn_health_checks=True)}
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": str(DATA_FOLDER / "ressora.sqlite3"),
        }
    }
DATABASES["default"]["CONN_MAX_AGE"] = 600
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": WRITER_TIMEOUT_S,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "lims.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{validator}"}
    for validator in (
        "MinimumLengthValidator",
        "CommonPasswordValidator",
        "NumericPasswordValidator",
    )
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "lims:sign_in"
LOGIN_REDIRECT_URL = "/"

LANGUAGE_CODE = "en"
LANGUAGES = [("ru", "Русский"), ("en", "English"), ("zh-hans", "中文")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [RESOURCES / "locale", *plugins.folders("locale")]
FORMAT_MODULE_PATH = "lims.localisation.formats"
TIME_ZONE = "UTC"

STATIC_URL = "/static/"
STATICFILES_DIRS = [RESOURCES / "static"]
WHITENOISE_USE_FINDERS = True
# A sheet of 1,000 specimens.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000
# Whether a request may wait briefly for a worker.
WAITS_FOR_JOBS = True

MEDIA_ROOT = Path(os.environ.get("RESSORA_FILES") or DATA_FOLDER / "files").resolve()
STORAGES: dict[str, dict[str, object]] = {
    "default": {"BACKEND": "lims.storage.folder.FolderStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
if bucket := os.environ.get("RESSORA_S3_BUCKET"):
    STORAGES["default"] = {
        "BACKEND": "lims.storage.bucket.BucketStorage",
        "OPTIONS": {
            "bucket_name": bucket,
            "endpoint_url": os.environ.get("RESSORA_S3_ENDPOINT") or None,
            "region_name": os.environ.get("RESSORA_S3_REGION") or None,
            "access_key": os.environ.get("RESSORA_S3_ACCESS_KEY"),
            "secret_key": os.environ.get("RESSORA_S3_SECRET_KEY"),
        },
    }

REDIS_URL = os.environ.get("REDIS_URL", "")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
REDIS_TIMEOUT_S = 1
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_timeout": REDIS_TIMEOUT_S, "socket_connect_timeout": REDIS_TIMEOUT_S, "max_retries": 0}
    if REDIS_URL
    else {"polling_interval": 0.02}
)
# A worker waits for the broker however long it is away.
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_IMPORTS = ["lims.jobs"]
CELERY_TASK_IGNORE_RESULT = True
# The sweep sends again what the broker did not take, so a request never waits for it.
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "lims.api.access.BearerAuthentication",
        "lims.api.access.BrowserAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["lims.api.access.Throttle"],
    "DEFAULT_PARSER_CLASSES": ["lims.api.parsing.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "lims.api.paging.Pagination",
    "DEFAULT_SCHEMA_CLASS": "lims.api.schema.AutoSchema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "lims.api.errors.handle",
    "NON_FIELD_ERRORS_KEY": "__all__",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Ressora",
    "DESCRIPTION": "All the laboratory's work short of signing. [Make a token](/tokens/) and send "
    "it as `Authorization: Bearer TOKEN`.",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "COMPONENT_SPLIT_PATCH": False,
    # Choices stay at their fields: many are called `status` or `kind`, and share nothing else.
    "POSTPROCESSING_HOOKS": ["drf_spectacular.hooks.postprocess_schema_enum_id_removal"],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "fontTools": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
        # Verification reports these findings in its own words.
        "pyhanko": {"level": "CRITICAL"},
        "pyhanko_certvalidator": {"level": "CRITICAL"},
    },
}
