"""The general routes of the API: the schema, its page, the caller's account, and files."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.urls import path
from django.views.generic import TemplateView
from drf_spectacular.views import SpectacularAPIView
from rest_framework import generics, routers, serializers

from lims.api.files import FileViewSet
from lims.api.schema import CachedGenerator
from lims.api.serializers import PersonSerializer
from lims.models import Role


class AccountSerializer(PersonSerializer):
    roles = serializers.ListField(child=serializers.ChoiceField(Role.choices), read_only=True)

    class Meta(PersonSerializer.Meta):
        fields = [*PersonSerializer.Meta.fields, "roles"]


class MeView(generics.RetrieveAPIView[Any]):
    """The account that the token acts for."""

    serializer_class = AccountSerializer

    def get_object(self) -> Any:
        return self.request.user


reference = login_not_required(TemplateView.as_view(template_name="lims/api.html"))

router = routers.SimpleRouter()
router.register("files", FileViewSet, basename="file")
urlpatterns = [
    path("schema/", SpectacularAPIView.as_view(generator_class=CachedGenerator), name="schema"),
    path("docs/", reference, name="docs"),
    path("me/", MeView.as_view(), name="me"),
    *router.urls,
]
