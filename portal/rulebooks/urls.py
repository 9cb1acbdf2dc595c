from django.urls import path

from portal.rulebooks import views

urlpatterns = [
    path("rulebook/", views.rulebook, name="rulebook"),
    path("rulebook/<int:pk>/yaml/", views.download, name="rulebook-yaml"),
]
