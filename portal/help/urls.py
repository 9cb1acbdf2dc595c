from django.urls import path

from portal.help import views

urlpatterns = [
    path("help/", views.guide, name="help"),
    path("help/topics/", views.topics, name="help-topics"),
    path("help/glossary/", views.glossary, name="help-glossary"),
]
