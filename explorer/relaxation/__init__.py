"""From blocks to an SDP, and on to a checked bound, a point and a certificate. No drawing."""
