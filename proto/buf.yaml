version: v2
lint:
  use: [STANDARD, COMMENTS]
  except:
    # The Stream RPCs of all services share their messages, so that one client serves them all.
    - RPC_REQUEST_RESPONSE_UNIQUE
    - RPC_RESPONSE_STANDARD_NAME
breaking:
  use: [FILE]
