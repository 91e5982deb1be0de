from typing import Any

from django import template

from lims.models import User
from overview.setting_up.guide import guide_for

register = template.Library()


@register.inclusion_tag("overview/guide.html")
def setup_guide(user: User) -> dict[str, Any]:
    tasks = guide_for(user)
    return {
        "tasks": tasks,
        "done": sum(task.is_done for task in tasks),
        "next": next((task for task in tasks if task.actions), None),
    }
