from django.http import HttpResponse
from django.shortcuts import render

from lims.views import Request
from overview.worklists import waiting_for


def home(request: Request) -> HttpResponse:
    return render(request, "overview/home.html", {"worklists": list(waiting_for(request.user))})
